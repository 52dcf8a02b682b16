/**
 * Layer 6. The methods: each bounds one arm's outcome for a block of units.
 *
 * <p>It may use the layers up to {@code calibration}.
 */
package org.causalband.internal.bounds;
