package org.causalband.jep;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import org.causalband.InputException;

/**
 * A Jep interpreter, for the thread that made it.
 *
 * <p>Jep's jar must match its native library, so it is loaded from the Python's own folder and
 * called by reflection. The interpreter is a shared one, since NumPy works in no other.
 */
final class Interpreter {
  // A process can embed one Python, once; that is why this state is static.
  private static Installation loaded;
  private static Class<?> type;

  private final Object jep;

  Interpreter(Installation python) throws ReflectiveOperationException, IOException {
    jep = load(python).getConstructor().newInstance();
    exec("share_symbols.py");
    call("share_symbols", python.library().toString());
    exec("embedded.py");
    call("set_up", Installation.script("_estimators.py"), python.executable(), python.path());
  }

  private static synchronized Class<?> load(Installation python)
      throws ReflectiveOperationException, IOException {
    if (loaded != null) {
      if (!loaded.jep().equals(python.jep())) {
        throw new InputException(
            "This process already embeds "
                + loaded.executable()
                + " and cannot take a second Python. Use that one, or restart.");
      }
      return type;
    }
    ClassLoader loader =
        new URLClassLoader(
            new URL[] {python.jar().toUri().toURL()}, ClassLoader.getPlatformClassLoader());
    // First, so that Jep's library finds it without any search path.
    System.load(python.library().toString());
    Class<?> main = loader.loadClass("jep.MainInterpreter");
    main.getMethod("setJepLibraryPath", String.class).invoke(null, python.jep().toString());

    Class<?> pyConfig = loader.loadClass("jep.PyConfig");
    main.getMethod("setInitParams", pyConfig).invoke(null, startingAt(python.home(), pyConfig));

    Class<?> jepConfig = loader.loadClass("jep.JepConfig");
    Object config = jepConfig.getConstructor().newInstance();
    jepConfig
        .getMethod("addIncludePaths", String[].class)
        .invoke(config, (Object) python.path().toArray(String[]::new));
    // The default would scan the class path, and take Python modules for Java packages.
    Object enquirer =
        loader
            .loadClass("jep.NamingConventionClassEnquirer")
            .getConstructor(boolean.class)
            .newInstance(false);
    jepConfig
        .getMethod("setClassEnquirer", loader.loadClass("jep.ClassEnquirer"))
        .invoke(config, enquirer);
    type = loader.loadClass("jep.SharedInterpreter");
    type.getMethod("setConfig", jepConfig).invoke(null, config);
    loaded = python;
    return type;
  }

  private static Object startingAt(String home, Class<?> pyConfig)
      throws ReflectiveOperationException {
    try {
      Object start = pyConfig.getMethod("python").invoke(null);
      return pyConfig.getMethod("setHome", String.class).invoke(start, home);
    } catch (NoSuchMethodException e) {
      // An older Jep has only these, which 4.3 deprecates.
      Object start = pyConfig.getConstructor().newInstance();
      return pyConfig.getMethod("setPythonHome", String.class).invoke(start, home);
    }
  }

  private void exec(String script) throws ReflectiveOperationException {
    jep.getClass().getMethod("exec", String.class).invoke(jep, Installation.script(script));
  }

  /** Calls a function of the scripts, which returns bytes or nothing. */
  byte[] call(String function, Object... arguments) throws ReflectiveOperationException {
    Class<?> api = jep.getClass();
    api.getMethod("set", String.class, Object.class).invoke(jep, "arguments", arguments);
    return (byte[])
        api.getMethod("getValue", String.class, Class.class)
            .invoke(jep, function + "(*arguments)", byte[].class);
  }

  void close() throws ReflectiveOperationException {
    jep.getClass().getMethod("close").invoke(jep);
  }
}
