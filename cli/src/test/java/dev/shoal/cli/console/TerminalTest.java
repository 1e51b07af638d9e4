package dev.shoal.cli.console;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class TerminalTest {
  @Test
  void controlCharactersAreSpeltOut() {
    assertThat(Terminal.printable("a\033[2J\rb\233")).isEqualTo("a\\x1b[2J\\x0db\\x9b");
  }

  @Test
  void textKeepsItsTabsAndLineEnds() {
    assertThat(Terminal.printable("é\t$1\\\r\nb\n")).isEqualTo("é\t$1\\\r\nb\n");
  }
}
