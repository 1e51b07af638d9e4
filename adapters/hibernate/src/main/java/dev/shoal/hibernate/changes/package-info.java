/**
 * Decides which entries a statement invalidates, from the tables that it changes. Hibernate's own
 * calls to the cache leave out stateless sessions, the other side of an association, other mappings
 * of a table and cascades in the database. Start at {@link InvalidationRules}.
 */
@NullMarked
package dev.shoal.hibernate.changes;

import org.jspecify.annotations.NullMarked;
