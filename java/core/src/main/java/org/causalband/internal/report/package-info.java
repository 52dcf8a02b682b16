/**
 * Layer 9. The findings of a study, and the page that tells them.
 *
 * <p>It may use every internal layer and the public values, but no entry point.
 */
package org.causalband.internal.report;
