package org.causalband.internal;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Properties;

/** The versions that Maven built this jar with. */
public final class Build {
  private Build() {}

  public static String version() {
    return property("version");
  }

  public static String property(String name) {
    Properties build = new Properties();
    try (InputStream stream = Build.class.getResourceAsStream("build.properties")) {
      build.load(stream);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return build.getProperty(name);
  }
}
