package dev.shoal.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.local.v1.AttachRequest;
import dev.shoal.local.v1.Attachment;
import dev.shoal.local.v1.GetRestRequest;
import dev.shoal.local.v1.Reported;
import dev.shoal.local.v1.SharedMemoryGrpc;
import dev.shoal.local.v1.SharedReads;
import dev.shoal.memory.CuckooIndex;
import dev.shoal.memory.ItemFormat;
import dev.shoal.memory.KeyHash;
import dev.shoal.memory.StoreGeometry;
import dev.shoal.memory.StoreMemory;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;

/** A node's store file, written by the test, and the service that tells a client where it is. */
final class FakeSharedMemory extends SharedMemoryGrpc.SharedMemoryImplBase {
  private static final StoreGeometry GEOMETRY = new StoreGeometry(1, 64, 1);
  private static final long SECRET = 42;
  private static final long LEASE_NANOS = TimeUnit.HOURS.toNanos(1);

  /** The format number has this place in the header of every release. */
  private static final int FORMAT_OFFSET = 8;

  private static final int ITEM_BYTES = 128;

  final AtomicInteger attachments = new AtomicInteger();
  final List<GetRestRequest> partialReads = new CopyOnWriteArrayList<>();
  final List<SharedReads> reports = new CopyOnWriteArrayList<>();

  /** Changes the answer to Attach. */
  volatile UnaryOperator<Attachment.Builder> alteration = UnaryOperator.identity();

  /** Serves the keys that a client did not find in the memory. */
  volatile BiConsumer<GetRequest, StreamObserver<GetResponse>> getHandler;

  private final Path path;
  private final ByteBuffer file;
  private StoreMemory memory;
  private volatile long incarnation;
  private int nextPlace = StoreGeometry.indexBytes(GEOMETRY.buckets());

  FakeSharedMemory(Path path) throws IOException {
    this.path = path;
    try (FileChannel channel = FileChannel.open(path, CREATE, READ, WRITE)) {
      file = channel.map(FileChannel.MapMode.READ_WRITE, 0, GEOMETRY.totalBytes());
    }
    start();
  }

  /** Takes the file over as a new incarnation, with no copies. */
  void start() {
    file.put((int) GEOMETRY.offsetOf(0), new byte[GEOMETRY.partitionBytes()]);
    long next = incarnation + 1;
    memory =
        new StoreMemory((offset, bytes) -> file.slice((int) offset, bytes), next, GEOMETRY, SECRET);
    lapseLeases();
    renewLeases();
    memory.header().publish(next, GEOMETRY, SECRET);
    incarnation = next;
  }

  /** Withdraws the header, and leaves the copies and their leases as they are. */
  void stop() {
    memory.header().withdraw();
  }

  void lapseLeases() {
    memory.leases().revokeAll();
  }

  void renewLeases() {
    long now = System.nanoTime();
    for (int slot = 0; slot < KeyHash.SLOTS; slot++) {
      memory.leases().extend(slot, now + LEASE_NANOS, now);
    }
  }

  void setFormat(int format) {
    file.duplicate().order(ByteOrder.LITTLE_ENDIAN).putInt(FORMAT_OFFSET, format);
  }

  /** Stores a short value. {@code expiresAt} is a Unix time in seconds, or 0 for never. */
  void put(String key, String value, int expiresAt) {
    byte[] keyBytes = key.getBytes(UTF_8);
    byte[] data = value.getBytes(UTF_8);
    long hash = KeyHash.of(keyBytes, 0, keyBytes.length);
    int epoch = memory.leases().term(KeyHash.slotOf(hash));
    long shape = ItemFormat.shapeOf(keyBytes.length, data.length, epoch, false, 0, expiresAt);
    int place = nextPlace;
    nextPlace += ITEM_BYTES;
    ItemFormat items = memory.items(0);
    items.writeHeader(place, shape, 1, 0, expiresAt);
    int keyAt = place + ItemFormat.keyOffset(shape);
    items.bytes().put(keyAt, keyBytes).put(keyAt + keyBytes.length, data);

    CuckooIndex index = memory.index(0);
    long scrambled = index.scramble(hash);
    int emptyCells = index.matches(index.firstBucket(scrambled), 0);
    index.setEntry(
        CuckooIndex.cellOf(index.firstBucket(scrambled), emptyCells),
        CuckooIndex.pack(place, CuckooIndex.tagOf(scrambled), 0));
  }

  @Override
  public void attach(AttachRequest request, StreamObserver<Attachment> response) {
    Attachment.Builder attachment =
        Attachment.newBuilder()
            .setPath(path.toString())
            .setIncarnation(incarnation)
            .setNanos(System.nanoTime());
    response.onNext(alteration.apply(attachment).build());
    response.onCompleted();
    attachments.incrementAndGet();
  }

  @Override
  public void getRest(GetRestRequest request, StreamObserver<GetResponse> response) {
    partialReads.add(request);
    getHandler.accept(request.getRest(), response);
  }

  @Override
  public void report(SharedReads reads, StreamObserver<Reported> response) {
    reports.add(reads);
    response.onNext(Reported.getDefaultInstance());
    response.onCompleted();
  }
}
