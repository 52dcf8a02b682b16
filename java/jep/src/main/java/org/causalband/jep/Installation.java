package org.causalband.jep;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;
import org.causalband.InputException;

/** Where a Python keeps what embedding it needs. Finding that loads no native code. */
record Installation(
    Path jar, Path jep, Path library, String home, String executable, List<String> path) {

  static Installation find(String python) {
    if (isInsidePython()) {
      throw new InputException(
          "Jep cannot run in a Java that Python started, as JPype does: a second Python in the"
              + " process would crash it. In Python, pass the estimator to CausalBand itself.");
    }
    List<String> lines = probe(python);
    if (lines.size() < 4) {
      throw new InputException(python + " does not behave as Python 3. Name a Python executable.");
    }
    if (lines.get(0).isEmpty()) {
      throw new InputException(
          python + " has no Jep. Install it with: " + python + " -m pip install jep scikit-learn");
    }
    if (lines.get(1).isEmpty()) {
      throw new InputException(
          python
              + " has no shared library, so it cannot be embedded. Install one (libpython3 on"
              + " Debian), or use a Python built with --enable-shared.");
    }
    Path folder = Path.of(lines.get(0));
    return new Installation(
        file(folder, "jep-.*\\.jar"),
        file(folder, "libjep\\.(so|jnilib|dylib)|jep\\.dll"),
        Path.of(lines.get(1)),
        lines.get(2),
        lines.get(3),
        lines.subList(4, lines.size()));
  }

  private static boolean isInsidePython() {
    String program =
        ProcessHandle.current()
            .info()
            .command()
            .map(c -> Path.of(c).getFileName().toString())
            .orElse("");
    return program.toLowerCase(Locale.ROOT).startsWith("python")
        || ClassLoader.getSystemResource("org/jpype/JPypeContext.class") != null;
  }

  private static List<String> probe(String python) {
    try {
      Process process =
          new ProcessBuilder(python, "-").redirectError(ProcessBuilder.Redirect.DISCARD).start();
      try (var input = process.getOutputStream()) {
        input.write(script("probe.py").getBytes(StandardCharsets.UTF_8));
      }
      String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      return process.waitFor() == 0 ? output.lines().toList() : List.of();
    } catch (IOException e) {
      throw new InputException(
          "Cannot run "
              + python
              + " ("
              + e.getMessage()
              + "). Name a Python executable that has jep and scikit-learn.");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("The call was interrupted.");
    }
  }

  private static Path file(Path folder, String pattern) {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(file -> file.getFileName().toString().matches(pattern))
          .findFirst()
          .orElseThrow(
              () ->
                  new InputException(
                      "The Jep in " + folder + " is incomplete. Reinstall it with pip."));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static String script(String name) {
    try (InputStream stream = Installation.class.getResourceAsStream(name)) {
      return new String(stream.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
