package dev.shoal.node.scaling;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class MissRatioKeySamplerTest {
  private final MissRatioKeySampler sampler = new MissRatioKeySampler();

  @Test
  void nothingIsNotedUntilControlAsks() {
    read(10_000);

    assertThat(sampler.take(4)).isEmpty();
  }

  @Test
  void oneKeyInSixteenIsNotedOnceHoweverOftenItIsRead() {
    sampler.take(4);
    read(8000);
    read(8000);

    assertThat(sampler.take(4)).hasSizeBetween(430, 570).doesNotHaveDuplicates();
    assertThat(sampler.take(4)).isEmpty();
  }

  @Test
  void whatControlDoesNotCollectIsBounded() {
    sampler.take(4);
    read(100_000);

    assertThat(sampler.take(4)).hasSize(1024);
  }

  private void read(int keys) {
    new Random(1).longs(keys).forEach(sampler::read);
  }
}
