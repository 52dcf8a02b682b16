package org.causalband.arrow;

import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;

/** A byte array as a file of fixed size that can be read and patched. Arrow's own cannot write. */
final class MemoryChannel implements SeekableByteChannel {
  private final ByteBuffer bytes;

  MemoryChannel(byte[] bytes) {
    this.bytes = ByteBuffer.wrap(bytes);
  }

  @Override
  public int read(ByteBuffer target) {
    if (!bytes.hasRemaining()) {
      return -1;
    }
    int size = Math.min(target.remaining(), bytes.remaining());
    target.put(bytes.slice(bytes.position(), size));
    bytes.position(bytes.position() + size);
    return size;
  }

  @Override
  public int write(ByteBuffer source) {
    int size = source.remaining();
    bytes.put(source);
    return size;
  }

  @Override
  public long position() {
    return bytes.position();
  }

  @Override
  public SeekableByteChannel position(long position) {
    bytes.position(Math.toIntExact(position));
    return this;
  }

  @Override
  public long size() {
    return bytes.limit();
  }

  @Override
  public SeekableByteChannel truncate(long size) {
    throw new UnsupportedOperationException("The size is fixed");
  }

  @Override
  public boolean isOpen() {
    return true;
  }

  @Override
  public void close() {
    // There is nothing to free.
  }
}
