/**
 * The application that the upgrade test runs once with each build's Java client. Its class path has
 * that client's jar and no other, so it may use only the JDK and the client's released public API.
 */
@NullMarked
package dev.shoal.bench.upgrade.application;

import org.jspecify.annotations.NullMarked;
