/** scikit-learn estimators as learners, run inside the JVM through Jep. */
package org.causalband.jep;
