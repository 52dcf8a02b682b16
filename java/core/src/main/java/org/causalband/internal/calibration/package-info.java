/**
 * Layer 5. A checked copy of the calibration rows, scored by arm and group.
 *
 * <p>It may use the layers up to {@code kernel}.
 */
package org.causalband.internal.calibration;
