package dev.shoal.architecture;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.architecture.Manual.Snippet;
import dev.shoal.cli.ShoalCommand;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/** Gives the manual's {@code shoal} command lines to the real parser, without running them. */
class ManualCommandsTest {
  /** Captures the arguments, which end at a comment, a redirection or the next command. */
  private static final Pattern COMMAND_LINE =
      Pattern.compile("(?:^|[;&|(]) *(?:bin/)?shoal ([^#;&|<>)\\n]+)", Pattern.MULTILINE);

  /** Captures the subcommand and its options, which may go on over indented lines. */
  private static final Pattern SYNOPSIS =
      Pattern.compile("^shoal ([a-z]+)(.*(?:\\n .*)*)", Pattern.MULTILINE);

  private static final Pattern WORD = Pattern.compile("(?:'[^']*'|\"[^\"]*\"|\\S)+");
  private static final Pattern OPTION = Pattern.compile("(?<![\\w-])--?[a-z][a-z-]*");
  private static final Map<String, CommandLine> SUBCOMMANDS =
      ShoalCommand.commandLine().getSubcommands();

  @Test
  void everyCommandLineInAShellBlockParses() {
    List<Snippet> scripts = Manual.blocks("sh");
    assertThat(scripts).anyMatch(script -> COMMAND_LINE.matcher(script.text()).find());
    assertThat(scripts).flatMap(ManualCommandsTest::problemsInScript).isEmpty();
  }

  @Test
  void everySynopsisAndMentionNamesACommandAndOptionsThatExist() {
    assertThat(Manual.snippets())
        .filteredOn(snippet -> SYNOPSIS.matcher(snippet.text()).lookingAt())
        .filteredOn(snippet -> !snippet.language().equals("sh"))
        .isNotEmpty()
        .flatMap(ManualCommandsTest::problemsInSynopsis)
        .isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "shoal statsu",
        "make build && bin/shoal status --wacth    # a comment",
        "shoal simulate trace.jsonl --nodes 8",
        "shoal simulate trace.jsonl --nodes 8 \\\n  --capacity-items many"
      })
  void aWrongCommandLineIsReported(String script) {
    assertThat(problemsInScript(new Snippet("page.md:7", "sh", script))).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"shoal statsu [NAME]", "shoal status [NAME]\n  [--wacth]"})
  void aWrongSynopsisIsReported(String synopsis) {
    assertThat(problemsInSynopsis(new Snippet("page.md:7", "", synopsis))).hasSize(1);
  }

  private static List<String> problemsInScript(Snippet script) {
    List<String> problems = new ArrayList<>();
    String joined = script.text().replace("\\\n", " ");
    for (MatchResult line : COMMAND_LINE.matcher(joined).results().toList()) {
      String[] arguments =
          WORD.matcher(line.group(1))
              .results()
              .map(word -> word.group().replaceAll("['\"]", ""))
              .toArray(String[]::new);
      try {
        ShoalCommand.commandLine().parseArgs(arguments);
      } catch (ParameterException e) {
        problems.add(script.problem("shoal " + line.group(1) + ": " + e.getMessage()));
      }
    }
    return problems;
  }

  private static List<String> problemsInSynopsis(Snippet snippet) {
    List<String> problems = new ArrayList<>();
    for (MatchResult synopsis : SYNOPSIS.matcher(snippet.text()).results().toList()) {
      String name = synopsis.group(1);
      CommandLine command = SUBCOMMANDS.get(name);
      if (command == null) {
        problems.add(snippet.problem("there is no command shoal " + name));
        continue;
      }
      OPTION
          .matcher(synopsis.group(2))
          .results()
          .map(MatchResult::group)
          .filter(option -> !command.getCommandSpec().optionsMap().containsKey(option))
          .forEach(option -> problems.add(snippet.problem("shoal " + name + " has no " + option)));
    }
    return problems;
  }
}
