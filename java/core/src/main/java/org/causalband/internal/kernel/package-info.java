/**
 * Layer 4. Sorted scores with their weights, and the rule that makes a threshold of them.
 *
 * <p>It may use the base tools, the public values and {@code data}.
 */
package org.causalband.internal.kernel;
