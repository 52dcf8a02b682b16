package org.causalband.bridge;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.causalband.Column;
import org.causalband.InputException;
import org.causalband.internal.Refusal;
import org.causalband.internal.Text;

/** A call's named arguments, each a list of numbers or of texts, checked as they are taken. */
final class Arguments {
  private final Map<String, Object> values = new LinkedHashMap<>();
  private final Set<String> known = new LinkedHashSet<>();

  /** Sets an argument to a {@code double[]} or a {@code String[]}. */
  void put(String name, Object value) {
    values.put(name, value);
  }

  boolean has(String name) {
    return values.containsKey(name);
  }

  private Optional<Object> take(String name) {
    known.add(name);
    return Optional.ofNullable(values.get(name));
  }

  Optional<double[]> numbers(String name) {
    return take(name)
        .map(
            value -> {
              if (value instanceof double[] numbers) {
                return numbers;
              }
              throw wrong(name, "numeric");
            });
  }

  Optional<Double> number(String name) {
    return numbers(name)
        .map(
            numbers -> {
              if (numbers.length != 1) {
                throw wrong(name, "one number");
              }
              return numbers[0];
            });
  }

  Optional<Long> whole(String name) {
    return number(name)
        .map(
            number -> {
              if (number != Math.rint(number) || Math.abs(number) > 0x1p53) {
                throw wrong(name, "a whole number below 2^53");
              }
              return number.longValue();
            });
  }

  Optional<Integer> count(String name) {
    return whole(name)
        .map(count -> (int) Math.max(Integer.MIN_VALUE, Math.min(Integer.MAX_VALUE, count)));
  }

  Optional<Boolean> flag(String name) {
    return number(name)
        .map(
            number -> {
              if (number != 0 && number != 1) {
                throw wrong(name, "true or false");
              }
              return number == 1;
            });
  }

  /** The values as labels; a number counts as its label. */
  List<String> texts(String name) {
    Object value = take(name).orElse(new String[0]);
    if (value instanceof double[] numbers) {
      return Arrays.stream(numbers).mapToObj(n -> String.valueOf(Column.of(n).label(0))).toList();
    }
    return List.of((String[]) value);
  }

  Optional<String> text(String name) {
    List<String> texts = texts(name);
    if (has(name) && texts.size() != 1) {
      throw wrong(name, "one value");
    }
    return texts.stream().findFirst();
  }

  <E extends Enum<E>> Optional<E> choice(String name, Class<E> type) {
    return text(name)
        .map(
            text -> {
              E constant = Text.constant(type, text);
              if (constant == null) {
                List<String> names =
                    Arrays.stream(type.getEnumConstants()).map(Text::name).toList();
                throw wrong(name, "one of " + Text.some(names));
              }
              return constant;
            });
  }

  <T> T required(String name, Function<String, Optional<T>> take) {
    return take.apply(name).orElseThrow(() -> new InputException(name + " is missing. Give it."));
  }

  InputException wrong(String name, String rule) {
    Object value = values.get(name);
    String given =
        value instanceof double[] numbers
            ? String.join(", ", Arrays.stream(numbers).limit(5).mapToObj(Text::number).toList())
            : value == null ? "not given" : Text.some(List.of((String[]) value));
    return new InputException(
        name + " must be " + rule + ", but is " + (given.isEmpty() ? "empty" : given) + ".");
  }

  /** Refuses what nothing has taken, so that a misspelt argument cannot pass for its default. */
  void requireAllTaken() {
    for (String name : values.keySet()) {
      if (!known.contains(name)) {
        throw Refusal.of(
                "There is no argument "
                    + Text.quote(name)
                    + " in this call. "
                    + (known.isEmpty()
                        ? "Leave it out."
                        : "It takes " + String.join(", ", known) + "."))
            .as(Refusal.Code.UNKNOWN_ARGUMENT);
      }
    }
  }

  /** Applies the arguments that were given to immutable settings. */
  static final class Chain<T> {
    private T settings;

    Chain(T settings) {
      this.settings = settings;
    }

    <V> Chain<T> set(Optional<V> value, BiFunction<T, V, T> with) {
      Function<V, T> change = given -> with.apply(settings, given);
      settings = value.map(change).orElse(settings);
      return this;
    }

    T get() {
      return settings;
    }
  }

  Path path() {
    try {
      return Path.of(text("path").orElseThrow());
    } catch (InvalidPathException e) {
      throw new InputException(
          "Java cannot use this path: "
              + e.getMessage()
              + ". Use a UTF-8 locale, or a plainer name.");
    }
  }
}
