package dev.shoal.node.api;

import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.frontend.api.CacheApi;
import dev.shoal.node.tracking.CallReadSet;
import java.util.concurrent.CompletableFuture;

/** A cache API whose copies a client in the pod may read from shared memory. */
interface SharedCopiesApi extends CacheApi {
  /** Reads the remaining keys of a call, after the client has found the others in shared memory. */
  CompletableFuture<GetResponse> getRest(GetRequest request, CallReadSet found);
}
