/**
 * Layer 7. Answers each question about units, and words its guarantee and warnings.
 *
 * <p>It may use the layers up to {@code bounds}.
 */
package org.causalband.internal.inference;
