package dev.shoal.client;

import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.ScanRequest;
import dev.shoal.cache.v1.ScanResponse;
import dev.shoal.cache.v1.ScannedKey;
import io.grpc.Status;
import java.util.Collections;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.concurrent.CompletionException;

/** The keys of one cache, which it fetches from the fleet a page at a time. */
final class KeyIterator<K> implements Iterator<K> {
  private final FleetConnection connection;
  private final CacheEncoding<K, ?> encoding;
  private Iterator<ScannedKey> page = Collections.emptyIterator();
  private long cursor;

  /** Fetches the first page. */
  KeyIterator(FleetConnection connection, CacheEncoding<K, ?> encoding) {
    this.connection = connection;
    this.encoding = encoding;
    fetchPage();
  }

  @Override
  public boolean hasNext() {
    while (!page.hasNext() && cursor != 0) {
      fetchPage();
    }
    return page.hasNext();
  }

  @Override
  public K next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    return encoding
        .keys()
        .decode(page.next().getKey().substring(encoding.prefix().size()).toByteArray());
  }

  private void fetchPage() {
    ScanRequest request =
        ScanRequest.newBuilder().setPrefix(encoding.prefix()).setCursor(cursor).build();
    WriteCalls calls = connection.writes();
    try {
      ScanResponse response =
          calls.startOnce(CacheGrpc.getScanMethod(), request, calls.timeout()).join();
      page = response.getKeysList().iterator();
      cursor = response.getCursor();
    } catch (CompletionException failure) {
      Status status = Status.fromThrowable(failure);
      if (status.getCode() == Status.Code.UNIMPLEMENTED) {
        throw new UnsupportedOperationException(
            "Keys cannot be listed until every node and sidecar is upgraded", failure);
      }
      throw new CacheUnavailableException(
          "The keys could not be listed: " + status.getDescription());
    }
  }
}
