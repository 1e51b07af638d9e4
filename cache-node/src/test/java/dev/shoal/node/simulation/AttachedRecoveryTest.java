package dev.shoal.node.simulation;

import static dev.shoal.node.simulation.EventQueue.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.util.JsonFormat;
import dev.shoal.control.FleetStore;
import dev.shoal.control.MemoryFleetStore;
import dev.shoal.control.StoredFleetState;
import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.NodeOrders;
import dev.shoal.fleet.v1.Register;
import dev.shoal.fleet.v1.StoredFleet;
import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.node.coherence.NodeKind;
import dev.shoal.node.membership.IndexedView;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.AttachedNodes;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Attached nodes when the stored view, the fleet or a part of the network is lost. */
class AttachedRecoveryTest extends AttachedScenario {
  @Test
  void anAttachedNodeGetsNoViewThatWouldBeLostWithTheStoredOne() {
    Set<Long> members =
        MEMBERS.stream()
            .map(name -> fleet.node(name).node.incarnation())
            .collect(Collectors.toSet());
    fleet.tamperWithOrders =
        orders ->
            members.contains(orders.getIncarnation())
                ? orders.toBuilder().clearView().clearCalm().build()
                : orders;
    SimulatedNode late = fleet.start("red/0");
    until(() -> AttachedNodes.all(view()).size() == 4);
    pass(2000);
    assertThat(late.node.view().isMember()).isFalse();

    fleet.store = new MemoryFleetStore();
    fleet.restartControl();
    fleet.tamperWithOrders = orders -> orders;

    until(late.node::isServing);
  }

  @Test
  void noIdIsUsedAgainAfterAnOperatorOfTheFirstReleaseHasWrittenTheView() throws Exception {
    String key = keyHomedAt("a");
    await(at(GREEN).set(key, "old"));
    int lastId = view().getLastAttachedId();
    fleet.control.executor.end();
    Optional<FleetStore.Stored> seen = fleet.store.load();
    StoredFleet.Builder stored = StoredFleetState.parse(seen.orElseThrow().text()).toBuilder();
    stored.setView(
        AttachedNodes.withoutPools(view()).toBuilder()
            .clearAttachedOnlyViews()
            .setNumber(view().getNumber() + 1));
    fleet.store.replace(seen, JsonFormat.printer().print(stored));
    for (String member : MEMBERS) {
      CoherentNode node = fleet.node(member).node;
      node.applyOrders(
          NodeOrders.newBuilder()
              .setIncarnation(node.incarnation())
              .setView(stored.getView())
              .build());
    }
    await(at("a").set(key, "new"));
    pass(10_000);

    fleet.restartControl();
    fleet.settle();

    assertThat(fleet.node(GREEN).id()).isGreaterThan(lastId);
    assertThat(read(GREEN, key)).isEqualTo("new");
  }

  @Test
  void nodesThatOutliveTheirFleetJoinTheNextOneWithNoCopies() {
    await(at(BLUE).set("key", "old"));
    fleet.start("blue/2");
    fleet.settle();

    replaceFleet();
    fleet.settle();

    assertMissesEverywhere("key");
    await(at(BLUE).set("key", "new"));
    assertThat(read(GREEN, "key")).isEqualTo("new");
  }

  @Test
  void aNewFleetTakesNoWriteWhileTheOldOnesLeasesRun() {
    await(at(GREEN).set("key", "old"));
    fleet.network.cut(SimulatedControl.NAME, GREEN, 20 * SECOND);

    replaceFleet();
    until(() -> fleet.control.status().settled());
    await(at("a").set("key", "new"));

    assertThat(storedAt(GREEN, "key")).isNull();
  }

  @Test
  void aLateOfferFromTheOldFleetIsNotTakenEvenIfItsVersionIsCurrent() {
    await(at(BLUE).set("key", "first"));
    copyTo(OTHER_BLUE, "key");
    AtomicLong currentVersion = new AtomicLong();
    Held offers =
        hold(OTHER_BLUE, KeyMessage::hasOffer, offer -> withVersion(offer, currentVersion.get()));
    await(at(BLUE).set("key", "old"));
    offers.awaitOne();

    replaceFleet();
    fleet.settle();
    await(at("a").set("key", "new"));
    currentVersion.set(await(at("a").get("key", false)).getVersion());
    offers.release();

    assertThat(read(OTHER_BLUE, "key")).isEqualTo("new");
  }

  @Test
  void aReadGoesThroughTheHomeIfTwoNodesOfAPoolAreCutOffFromEachOther() {
    await(at(BLUE).set("key", "value"));
    fleet.network.cut(BLUE, OTHER_BLUE, 60 * SECOND);
    fleet.network.cut(OTHER_BLUE, BLUE, 60 * SECOND);

    assertThat(read(OTHER_BLUE, "key")).isEqualTo("value");
  }

  @Test
  void aNodeThatTheMembersCannotReachIsRemovedSoThatItsKeysCanBeFilled() {
    await(at(GREEN).set("key", "value"));
    MEMBERS.forEach(member -> fleet.network.cut(member, GREEN, 60 * SECOND));

    pass(18_000);

    fillLease("a", "key");
  }

  @Test
  void noNodeIsAttachedWhileAMemberIsOfTheFirstRelease() {
    fleet.tamperWithStatus =
        status ->
            status.getName().equals("c")
                ? status.toBuilder().clearServesAttached().build()
                : status;

    pass(5000);

    assertThat(fleet.nodes(NodeKind.ATTACHED)).noneMatch(node -> node.node.isServing());
    assertThat(view().getAttachedOnlyViews()).isZero();
  }

  @Test
  void noMoreNodesAreAdmittedThanTheSmallestMemberHasHeapFor() {
    fleet.tamperWithStatus =
        status ->
            status.toBuilder().setMaxAttachedNodes(status.getName().equals("c") ? 4 : 100).build();
    pass(1000);

    List.of("red/0", "red/1").forEach(fleet::start);
    pass(5000);

    assertThat(AttachedNodes.all(view())).hasSize(4);
  }

  @Test
  void anAbsentKeyCannotBeRegisteredFor() {
    String key = keyHomedAt("a");
    IndexedView view = fleet.node(GREEN).node.view();
    KeyMessage.Builder register =
        KeyMessage.newBuilder()
            .setHash(WireHashes.ofKey(SingleKeyCalls.bytes(key)))
            .setRegister(Register.newBuilder().setGeneration(1));
    fleet.deliver("a", view.envelopeTo(view.memberNamed("a")).addMessages(register).build());
    pass(100);

    await(at("b").set(key, "old"));
    await(at("c").set(key, "new"));

    assertThat(read("b", key)).isEqualTo("new");
  }

  private static Envelope withVersion(Envelope offers, long version) {
    Envelope.Builder changed = offers.toBuilder();
    for (KeyMessage.Builder message : changed.getMessagesBuilderList()) {
      message.getOfferBuilder().getFoundBuilder().setVersion(version);
    }
    return changed.build();
  }
}
