/** What a program implements so that the servers of this module can serve its cache. */
@NullMarked
package dev.shoal.frontend.api;

import org.jspecify.annotations.NullMarked;
