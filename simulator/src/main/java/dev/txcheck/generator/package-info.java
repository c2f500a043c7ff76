/**
 * Makes scenarios: random ones, every interleaving of a small one, and a small one with a fault at each disk operation.
 *
 * <p>Each random case first draws what kind of case it is, switching many kinds of operation off, and only then draws
 * its lines. A fixed mix would almost never give the ten inserts or three truncations in a row that some bugs need.
 *
 * <p>{@code Generator} draws a {@code Scale} and the {@code Tables}. A small case is then one episode: a few
 * transactions on a few contested keys, which {@code TransactionMix} drafts. {@code Schedule} interleaves them at random
 * with {@code Maintenance} and {@code Faults}, or {@code Straddles} keeps some open across the others. A large case has
 * several episodes, which stand on a {@code Filler}, and two of which straddle a stretch of {@code Aging}. Numbers and
 * texts that are meant to be awkward come from {@code Boundaries}.
 */
@NullMarked
package dev.txcheck.generator;

import org.jspecify.annotations.NullMarked;
