/**
 * Layer 8. Splits a study, has a host fit its models, and calibrates them.
 *
 * <p>It may use the layers up to {@code inference}.
 */
package org.causalband.internal.workflow;
