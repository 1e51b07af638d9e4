package dev.shoal.planner.model;

/**
 * Who reads what. One reader's reads of one object are a <em>pin</em>, and the pins of reader
 * {@code r} are those from {@code firstPin(r)} up to {@code firstPin(r + 1)}.
 */
public interface ReadMatrix {
  int objects();

  int firstPin(int reader);

  int object(int pin);

  float reads(int pin);
}
