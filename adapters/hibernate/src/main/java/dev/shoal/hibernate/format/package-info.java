/** How Hibernate's cache entries and identifiers look as bytes. Not for use by applications. */
@NullMarked
package dev.shoal.hibernate.format;

import org.jspecify.annotations.NullMarked;
