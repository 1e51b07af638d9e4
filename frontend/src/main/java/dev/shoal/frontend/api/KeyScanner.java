package dev.shoal.frontend.api;

import dev.shoal.cache.v1.ScanRequest;
import dev.shoal.cache.v1.ScanResponse;
import java.util.concurrent.CompletableFuture;

/** Lists the keys of the whole fleet. The rules of {@link CacheApi} apply to it too. */
public interface KeyScanner {
  CompletableFuture<ScanResponse> scan(ScanRequest request);
}
