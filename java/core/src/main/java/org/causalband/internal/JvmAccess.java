package org.causalband.internal;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;

/** Does from inside what start-up flags would, since another package may have started the JVM. */
public final class JvmAccess {
  private JvmAccess() {}

  /** Opens {@code java.nio} to Arrow, which cannot load without it. */
  public static void openNio() {
    Module base = Object.class.getModule();
    Module own = JvmAccess.class.getModule();
    if (base.isOpen("java.nio", own)) {
      return;
    }
    try {
      trusted()
          .findVirtual(
              Module.class,
              "implAddOpensToAllUnnamed",
              MethodType.methodType(void.class, String.class))
          .invoke(base, "java.nio");
    } catch (Throwable e) {
      throw new IllegalStateException(
          "This JVM does not let Arrow reach java.nio ("
              + e
              + "). Start it with --add-opens=java.base/java.nio=ALL-UNNAMED.",
          e);
    }
  }

  /** Whether this JVM refuses the raw memory access that Arrow is built on. */
  public static boolean deniesMemoryAccess() {
    try {
      Object unsafe = unsafe();
      unsafe.getClass().getMethod("arrayBaseOffset", Class.class).invoke(unsafe, byte[].class);
      return false;
    } catch (ReflectiveOperationException e) {
      return e.getCause() instanceof UnsupportedOperationException;
    }
  }

  /** Loads a module that was not named at start-up; false if this JVM cannot. */
  public static boolean loadModule(String name) {
    try {
      trusted()
          .findStatic(
              Class.forName("jdk.internal.module.Modules"),
              "loadModule",
              MethodType.methodType(Module.class, String.class))
          .invoke(name);
      return true;
    } catch (Throwable e) {
      return false;
    }
  }

  private static Object unsafe() throws ReflectiveOperationException {
    Field instance = Class.forName("sun.misc.Unsafe").getDeclaredField("theUnsafe");
    instance.setAccessible(true);
    return instance.get(null);
  }

  private static MethodHandles.Lookup trusted() throws ReflectiveOperationException {
    Object unsafe = unsafe();
    Class<?> type = unsafe.getClass();
    // Initialises the class, so that the field is set.
    MethodHandles.Lookup unused = MethodHandles.publicLookup();
    Field lookup = MethodHandles.Lookup.class.getDeclaredField("IMPL_LOOKUP");
    Object base = type.getMethod("staticFieldBase", Field.class).invoke(unsafe, lookup);
    Object offset = type.getMethod("staticFieldOffset", Field.class).invoke(unsafe, lookup);
    return (MethodHandles.Lookup)
        type.getMethod("getObject", Object.class, long.class).invoke(unsafe, base, offset);
  }
}
