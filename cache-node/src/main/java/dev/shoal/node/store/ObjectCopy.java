package dev.shoal.node.store;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.Value;

/** One version of an object, on the heap. */
public record ObjectCopy(ByteString key, Value value, long version) {
  public int bytes() {
    return key.size() + value.getData().size();
  }
}
