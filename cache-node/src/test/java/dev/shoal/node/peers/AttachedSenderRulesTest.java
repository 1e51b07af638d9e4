package dev.shoal.node.peers;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.Grant;
import dev.shoal.fleet.v1.Heartbeat;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.Written;
import dev.shoal.protocol.limits.CacheApiLimits;
import dev.shoal.protocol.routing.AttachedNodes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AttachedSenderRulesTest {
  private final Envelope.Builder envelope = Envelope.newBuilder().setFrom(AttachedNodes.FIRST_ID);

  @Test
  void anAttachedNodeMayAskForALease() {
    assertThat(
            AttachedSenderRules.allow(
                envelope.setHeartbeat(Heartbeat.getDefaultInstance()).build()))
        .isTrue();
  }

  @Test
  void itMayNotVoteOrGrantALease() {
    assertThat(AttachedSenderRules.allow(envelope.setGrant(Grant.getDefaultInstance()).build()))
        .isFalse();
  }

  @Test
  void itMayNotSpeakUnderAMembersId() {
    KeyMessage.Builder relayed =
        KeyMessage.newBuilder().setRelayedFrom(1).setWritten(Written.getDefaultInstance());

    assertThat(AttachedSenderRules.allow(envelope.clone().addMessages(relayed).build())).isFalse();
    assertThat(AttachedSenderRules.allow(envelope.setFrom(1).build())).isFalse();
  }

  @Test
  void itMayAskForACopyOnlyForItself() {
    envelope.addMessagesBuilder().getPeekBuilder().setCaller(1);

    assertThat(AttachedSenderRules.allow(envelope.build())).isFalse();
  }

  @Test
  void itMayNotOfferWhatIsPastTheLimits() {
    Envelope.Builder longKey = envelope.clone();
    longKey
        .addMessagesBuilder()
        .getOfferBuilder()
        .setKey(ByteString.copyFrom(new byte[CacheApiLimits.KEY_BYTES + 1]));
    envelope
        .addMessagesBuilder()
        .getFoundBuilder()
        .getValueBuilder()
        .setData(ByteString.copyFrom(new byte[CacheApiLimits.VALUE_BYTES + 1]));

    assertThat(AttachedSenderRules.allow(longKey.build())).isFalse();
    assertThat(AttachedSenderRules.allow(envelope.build())).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "missed",
        "invalidate",
        "promote",
        "slot_wanted",
        "slot_contents",
        "slot_taken",
        "snapshot"
      })
  void itMayNotSayWhatAHomeSays(String body) {
    var field = KeyMessage.getDescriptor().findFieldByName(body);
    KeyMessage.Builder message = KeyMessage.newBuilder();
    message.setField(field, message.getField(field));

    assertThat(message.getBodyCase().getNumber()).isEqualTo(field.getNumber());
    assertThat(AttachedSenderRules.allow(envelope.addMessages(message).build())).isFalse();
  }
}
