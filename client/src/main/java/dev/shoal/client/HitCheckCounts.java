package dev.shoal.client;

/**
 * What {@link Shoal.Builder#checkHits} has found in one cache.
 *
 * @param checked the hits that were compared with what the loader returned
 * @param stale those of them that differed, with no write through the cache to explain it
 */
public record HitCheckCounts(long checked, long stale) {}
