package dev.shoal.frontend.testing;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.BeginWriteRequest;
import dev.shoal.cache.v1.BeginWriteResponse;
import dev.shoal.cache.v1.CompareAndSetRequest;
import dev.shoal.cache.v1.CompareAndSetResponse;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.DeleteResponse;
import dev.shoal.cache.v1.EndWriteRequest;
import dev.shoal.cache.v1.EndWriteResponse;
import dev.shoal.cache.v1.FillRequest;
import dev.shoal.cache.v1.FillResponse;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.InvalidateRequest;
import dev.shoal.cache.v1.InvalidateResponse;
import dev.shoal.cache.v1.RenewWriteRequest;
import dev.shoal.cache.v1.RenewWriteResponse;
import dev.shoal.cache.v1.ScanRequest;
import dev.shoal.cache.v1.ScanResponse;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.cache.v1.SetResponse;
import dev.shoal.cache.v1.Value;
import dev.shoal.frontend.api.CacheApi;
import dev.shoal.frontend.api.GlobPattern;
import dev.shoal.frontend.api.KeyScanner;
import dev.shoal.frontend.api.ValidatedCacheCalls;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** A cache with no leases that answers at once, and fails on a key that is past the limits. */
public final class MapCache implements CacheApi, KeyScanner {
  private final Map<ByteString, GetResult> items = new LinkedHashMap<>();
  private final List<String> requestTypesRead = new ArrayList<>();
  private final int maxKeyBytes;
  private long version;
  private Runnable beforeNextSwap = () -> {};

  public MapCache(int maxKeyBytes) {
    this.maxKeyBytes = maxKeyBytes;
  }

  public ValidatedCacheCalls validated() {
    return new ValidatedCacheCalls(this, this);
  }

  /** Forgets everything, so that the same calls get the same versions again. */
  void reset() {
    items.clear();
    requestTypesRead.clear();
    version = 0;
  }

  /** Runs the action between the read and the compare-and-set of the next atomic update. */
  public void beforeNextSwap(Runnable action) {
    beforeNextSwap = action;
  }

  /** Returns whether a compare-and-set could still find a value, even one that has expired. */
  public boolean holds(String key) {
    return items.containsKey(ByteString.copyFromUtf8(key));
  }

  /** The request type of each read so far. */
  public List<String> requestTypesRead() {
    return requestTypesRead;
  }

  @Override
  public CompletableFuture<GetResponse> get(GetRequest request) {
    CacheApiLimits.checkKeys(request.getContext(), request.getKeysList());
    requestTypesRead.add(request.getContext().getRequestType());
    GetResponse.Builder response = GetResponse.newBuilder();
    request.getKeysList().forEach(key -> response.addResults(read(key)));
    return completedFuture(response.build());
  }

  @Override
  public CompletableFuture<SetResponse> set(SetRequest request) {
    request.getEntriesList().forEach(entry -> put(entry.getKey(), entry.getValue()));
    return completedFuture(SetResponse.newBuilder().addStored(true).build());
  }

  @Override
  public CompletableFuture<DeleteResponse> delete(DeleteRequest request) {
    DeleteResponse.Builder response = DeleteResponse.newBuilder();
    request.getKeysList().forEach(key -> response.addExisted(items.remove(key) != null));
    return completedFuture(response.build());
  }

  @Override
  public CompletableFuture<CompareAndSetResponse> compareAndSet(CompareAndSetRequest request) {
    Runnable interloper = beforeNextSwap;
    beforeNextSwap = () -> {};
    interloper.run();
    boolean applied = read(request.getKey()).getVersion() == request.getExpectedVersion();
    if (applied && request.hasValue()) {
      put(request.getKey(), request.getValue());
    } else if (applied) {
      items.remove(request.getKey());
    }
    return completedFuture(CompareAndSetResponse.newBuilder().setApplied(applied).build());
  }

  @Override
  public CompletableFuture<InvalidateResponse> invalidate(InvalidateRequest request) {
    items.clear();
    return completedFuture(InvalidateResponse.getDefaultInstance());
  }

  @Override
  public CompletableFuture<ScanResponse> scan(ScanRequest request) {
    CacheApiLimits.checkScan(request);
    GlobPattern pattern = new GlobPattern(request.getPattern());
    ScanResponse.Builder page = ScanResponse.newBuilder();
    items.forEach((key, item) -> {
      if (key.startsWith(request.getPrefix())
          && (!request.hasPattern()
              || pattern.matches(key.substring(request.getPrefix().size())))) {
        page.addKeysBuilder().setKey(key).setFlags(item.getValue().getFlags());
      }
    });
    return completedFuture(page.build());
  }

  @Override
  public CompletableFuture<FillResponse> fill(FillRequest request) {
    return completedFuture(FillResponse.newBuilder().addStored(false).build());
  }

  @Override
  public CompletableFuture<BeginWriteResponse> beginWrite(BeginWriteRequest request) {
    throw new AssertionError("no memcached or Redis command takes a write lease");
  }

  @Override
  public CompletableFuture<RenewWriteResponse> renewWrite(RenewWriteRequest request) {
    throw new AssertionError("no memcached or Redis command takes a write lease");
  }

  @Override
  public CompletableFuture<EndWriteResponse> endWrite(EndWriteRequest request) {
    throw new AssertionError("no memcached or Redis command takes a write lease");
  }

  private GetResult read(ByteString key) {
    return items.getOrDefault(key, GetResult.getDefaultInstance());
  }

  private void put(ByteString key, Value value) {
    if (key.isEmpty() || key.size() > maxKeyBytes) {
      throw new AssertionError("a key of " + key.size() + " bytes got through");
    }
    items.put(key, GetResult.newBuilder().setValue(value).setVersion(++version).build());
  }
}
