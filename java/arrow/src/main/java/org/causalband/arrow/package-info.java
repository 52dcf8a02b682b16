/** Prediction frames and results as Arrow tables, and calibrations as Arrow files. */
package org.causalband.arrow;
