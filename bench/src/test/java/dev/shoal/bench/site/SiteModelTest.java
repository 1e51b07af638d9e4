package dev.shoal.bench.site;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SiteModelTest {
  private static final int MEMBERS = 100_000;

  private final SiteModel site = new SiteModel(MEMBERS, 1, 0.1, 0.2);

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 5, 64, 1025})
  void aPermutationReachesEveryNumberOnceAndCanBeUndone(int size) {
    SeededPermutation shuffle = new SeededPermutation(size, 7);
    int[] all = IntStream.range(0, size).toArray();

    assertThat(Arrays.stream(all).map(shuffle::apply).sorted().toArray()).isEqualTo(all);
    assertThat(Arrays.stream(all).map(shuffle::apply).map(shuffle::invert).toArray())
        .isEqualTo(all);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void nineFriendsInTenAreOfTheMembersPresentCommunity(boolean drifted) {
    double inside =
        share(member -> {
          int[] page = site.page(member, drifted);
          return site.communityOf(page[1], drifted) == site.communityOf(member, drifted);
        });

    assertThat(inside).isCloseTo(0.9, within(0.01));
  }

  @Test
  void theDriftMovesItsShareOfTheMembers() {
    assertThat(share(member -> site.communityOf(member, false) != site.communityOf(member, true)))
        .isCloseTo(0.2, within(0.01));
  }

  @Test
  void aMembersNumberDoesNotShowTheCommunity() {
    assertThat(
            share(member -> site.communityOf(member, false) == site.communityOf(member ^ 1, false)))
        .isLessThan(0.05);
  }

  @Test
  void aPageOfTheLargestSiteBeginsWithItsMemberAndRepeatsNobody() {
    int last = SiteModel.MAX_MEMBERS - 1;
    int[] page = new SiteModel(SiteModel.MAX_MEMBERS, 1, 0.1, 1).page(last, true);

    assertThat(page).startsWith(last).doesNotHaveDuplicates().hasSizeBetween(2, 12);
  }

  @Test
  void trafficFollowsZipfsLawWithOneEditInAHundredAndDriftsOnTime() {
    SiteTraffic traffic = new SiteTraffic(site, 1, 0.8, 150_000);
    List<SiteTraffic.Visit> visits = Stream.generate(traffic::next).limit(200_000).toList();
    int[] counts = new int[MEMBERS];
    visits.forEach(visit -> counts[visit.member()]++);
    Arrays.sort(counts);

    assertThat((double) counts[MEMBERS - 1] / counts[MEMBERS - 10])
        .isCloseTo(Math.pow(10, 0.8), within(0.7));
    assertThat(visits.stream().filter(SiteTraffic.Visit::edits).count()).isBetween(1800L, 2200L);
    assertThat(visits.stream().dropWhile(visit -> !visit.drifted()).count()).isEqualTo(50_000);
  }

  @Test
  void aSeedGivesOneTrace() throws IOException {
    assertThat(trace(1)).isEqualTo(trace(1)).isNotEqualTo(trace(2));
    assertThat(trace(1).lines())
        .hasSize(500)
        .allMatch(line ->
            line.matches(
                    "\\{\"request\":\"/profile/(\\d+)\",\"reads\":\\[\"m:\\1\"(,\"m:\\d+\")*],\"writes\":\\[]}")
                || line.matches(
                    "\\{\"request\":\"/edit/(\\d+)\",\"reads\":\\[],\"writes\":\\[\"m:\\1\"]}"));
  }

  private String trace(long seed) throws IOException {
    StringWriter out = new StringWriter();
    new SiteTraffic(site, seed, 0.8, 250).writeTrace(500, out);
    return out.toString();
  }

  private static double share(IntPredicate ofMembers) {
    return (double) IntStream.range(0, MEMBERS).filter(ofMembers).count() / MEMBERS;
  }
}
