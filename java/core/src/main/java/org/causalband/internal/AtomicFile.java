package org.causalband.internal;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.UUID;

/** Replaces a file in one step, so that a full disk or a kill leaves the old one whole. */
public final class AtomicFile {
  public interface Content {
    void writeTo(FileChannel file) throws IOException;
  }

  private AtomicFile() {}

  public static void write(Path path, Content content) throws IOException {
    try {
      replace(path, content);
    } catch (IOException e) {
      throw new IOException(
          "Cannot write "
              + path
              + ": "
              + reason(e)
              + ". Nothing was changed; choose another path or free some space.",
          e);
    }
  }

  public static void writeText(Path path, String text) throws IOException {
    write(
        path, file -> Channels.newOutputStream(file).write(text.getBytes(StandardCharsets.UTF_8)));
  }

  /** Why a file could not be used; for the common causes Java's own message is just the path. */
  public static String reason(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "there is no such file or folder";
    }
    return e instanceof AccessDeniedException ? "permission is denied" : e.getMessage();
  }

  private static void replace(Path path, Content content) throws IOException {
    boolean exists = Files.exists(path);
    if (exists && !Files.isRegularFile(path)) {
      throw new IOException("it is a folder or a device");
    }
    Path target = exists ? path.toRealPath() : path.toAbsolutePath();
    // Beside the target, since only a move within one file system is atomic.
    Path draft = target.resolveSibling(".causalband-" + UUID.randomUUID() + ".tmp");
    try {
      try (FileChannel file = FileChannel.open(draft, CREATE_NEW, READ, WRITE)) {
        PosixFileAttributeView old =
            Files.getFileAttributeView(target, PosixFileAttributeView.class);
        if (exists && old != null) {
          Files.setPosixFilePermissions(draft, old.readAttributes().permissions());
        }
        content.writeTo(file);
        file.force(true);
      }
      Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }
}
