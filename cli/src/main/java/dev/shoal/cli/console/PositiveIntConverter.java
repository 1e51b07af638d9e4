package dev.shoal.cli.console;

import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Parses an option's value as a whole number of at least 1. */
public final class PositiveIntConverter implements ITypeConverter<Integer> {
  @Override
  public Integer convert(String text) {
    long number = text.matches("[0-9]{1,10}") ? Long.parseLong(text) : 0;
    if (number < 1 || number > Integer.MAX_VALUE) {
      throw new TypeConversionException(
          "'" + text + "' is not a whole number from 1 to " + Integer.MAX_VALUE);
    }
    return (int) number;
  }
}
