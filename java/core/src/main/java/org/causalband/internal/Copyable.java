package org.causalband.internal;

import java.util.function.Consumer;

/** The fields of an immutable value, which its {@code with} methods copy and change. */
public abstract class Copyable<T extends Copyable<T>> implements Cloneable {
  /** A changed copy. Nothing may change it afterwards. */
  @SuppressWarnings("unchecked")
  public final T with(Consumer<T> change) {
    try {
      T copy = (T) clone();
      change.accept(copy);
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }
}
