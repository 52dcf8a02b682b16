/**
 * Layer 3. Reads and checks columns, and holds settings and results.
 *
 * <p>It may use the base tools and the public values.
 */
package org.causalband.internal.data;
