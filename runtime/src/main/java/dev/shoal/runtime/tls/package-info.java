/** Certificates: whom they speak for, and how a program shows and checks them. */
@NullMarked
package dev.shoal.runtime.tls;

import org.jspecify.annotations.NullMarked;
