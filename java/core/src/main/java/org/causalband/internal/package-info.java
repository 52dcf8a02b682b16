/**
 * Layer 1. Numeric and text tools that the modules share. Nothing in this package or under it is an
 * interface: any release may change it.
 *
 * <p>It may use {@code InputException} and {@code Limits}, and nothing else of this project.
 */
package org.causalband.internal;
