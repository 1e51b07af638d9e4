/** The hashes that stand for keys and request types between programs, and Bloom filters of them. */
@NullMarked
package dev.shoal.protocol.hashing;

import org.jspecify.annotations.NullMarked;
