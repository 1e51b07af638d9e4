/** The Spring Boot starter's auto-configuration. Start at {@link ShoalAutoConfiguration}. */
@NullMarked
package dev.shoal.spring;

import org.jspecify.annotations.NullMarked;
