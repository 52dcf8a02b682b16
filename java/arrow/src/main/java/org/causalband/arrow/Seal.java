package org.causalband.arrow;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/**
 * A SHA-256 of a whole Arrow file, kept inside that file.
 *
 * <p>It stands in the schema's metadata, which a file has twice: at its head and in its footer. The
 * digest is of the file with {@link #BLANK} in both places, so it can be checked before Arrow
 * believes any size that the file claims.
 */
final class Seal {
  static final String BLANK = "sha256:" + "0".repeat(64);

  /** A file's head and its footer are each shorter than this. */
  static final int WINDOW = 1 << 20;

  private Seal() {}

  /** Replaces the blanks in a finished file by its digest. */
  static void apply(SeekableByteChannel file) throws IOException {
    long[] places = places(file, BLANK);
    byte[] seal = ascii(digest(file, places));
    for (long place : places) {
      ByteBuffer bytes = ByteBuffer.wrap(seal);
      file.position(place);
      while (bytes.hasRemaining()) {
        file.write(bytes);
      }
    }
  }

  static boolean holds(SeekableByteChannel file, String seal) throws IOException {
    long[] places = places(file, seal);
    return seal.length() == BLANK.length()
        && places.length == 2
        && seal.equals(digest(file, places));
  }

  /** Where the text stands first and last; none unless those are two places. */
  private static long[] places(SeekableByteChannel file, String text) throws IOException {
    int size = (int) Math.min(WINDOW, file.size());
    long tail = file.size() - size;
    int first = new String(read(file, 0, size), StandardCharsets.ISO_8859_1).indexOf(text);
    int last = new String(read(file, tail, size), StandardCharsets.ISO_8859_1).lastIndexOf(text);
    return first < 0 || last < 0 || tail + last < first + text.length()
        ? new long[0]
        : new long[] {first, tail + last};
  }

  private static String digest(SeekableByteChannel file, long[] places) throws IOException {
    MessageDigest digest;
    try {
      digest = MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every Java has SHA-256", e);
    }
    long from = 0;
    for (long place : places) {
      update(digest, file, from, place);
      digest.update(ascii(BLANK));
      from = place + BLANK.length();
    }
    update(digest, file, from, file.size());
    return "sha256:" + HexFormat.of().formatHex(digest.digest());
  }

  private static void update(MessageDigest digest, SeekableByteChannel file, long from, long to)
      throws IOException {
    for (long at = from; at < to; at += WINDOW) {
      digest.update(read(file, at, (int) Math.min(WINDOW, to - at)));
    }
  }

  static byte[] read(SeekableByteChannel file, long from, int size) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(size);
    file.position(from);
    while (bytes.hasRemaining()) {
      if (file.read(bytes) < 0) {
        throw new EOFException("the file ends early");
      }
    }
    return bytes.array();
  }

  private static byte[] ascii(String text) {
    return text.getBytes(StandardCharsets.US_ASCII);
  }
}
