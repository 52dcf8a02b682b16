/**
 * Layer 9. Statements about a whole population: its average effect, and the share that is affected.
 *
 * <p>It may use the layers up to {@code workflow}.
 */
package org.causalband.internal.population;
