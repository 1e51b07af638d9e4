package dev.shoal.bench.papers;

import java.util.List;
import java.util.stream.Stream;

/** An endless, seeded stream of requests that is modelled on one of the thesis' workloads. */
@FunctionalInterface
interface ThesisTraffic {
  /** The size of the fleet in all of the thesis' experiments. */
  int NODES = 4;

  /** The exponent of Zipf's law in YCSB, which the model of RUBiS uses too. */
  double SKEW = 0.99;

  /** One request. Its components are the fields of a line in a trace. */
  record TraceLine(String request, List<String> reads, List<String> writes) {}

  TraceLine next();

  default List<TraceLine> take(int requests) {
    return Stream.generate(this::next).limit(requests).toList();
  }
}
