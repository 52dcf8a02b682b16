/** What the R and Python packages call. Not an interface: each release changes it with them. */
package org.causalband.bridge;
