/**
 * The part of the Redis protocol that caches use, in RESP2 and RESP3, served on top of the cache
 * API. Start at {@link dev.shoal.frontend.redis.RedisProtocol}.
 */
@NullMarked
package dev.shoal.frontend.redis;

import org.jspecify.annotations.NullMarked;
