/** Numeric and text tools that the modules share. Not an interface: any release may change them. */
package org.causalband.internal;
