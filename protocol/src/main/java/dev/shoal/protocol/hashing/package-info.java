/** The hashes that stand for keys and request types between programs, and digests of them. */
@NullMarked
package dev.shoal.protocol.hashing;

import org.jspecify.annotations.NullMarked;
