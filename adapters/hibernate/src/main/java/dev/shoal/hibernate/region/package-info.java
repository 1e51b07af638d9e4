/** Hibernate's cache interfaces: the regions, and the access to each kind of entry in them. */
@NullMarked
package dev.shoal.hibernate.region;

import org.jspecify.annotations.NullMarked;
