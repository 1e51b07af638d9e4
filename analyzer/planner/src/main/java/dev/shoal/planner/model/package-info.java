/** What is planned for, what a plan is, and what it costs. Everything is numbered from 0. */
@NullMarked
package dev.shoal.planner.model;

import org.jspecify.annotations.NullMarked;
