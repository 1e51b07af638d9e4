package dev.shoal.auction.site;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shoal.auction.catalog.Bid;
import dev.shoal.auction.catalog.Item;
import dev.shoal.client.Codec;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** How the site's objects are laid out in the cache. */
final class Codecs {
  static final Codec<Item> ITEM = Codec.of(Codecs::encodeItem, Codecs::decodeItem);
  static final Codec<List<Bid>> BIDS = Codec.of(Codecs::encodeBids, Codecs::decodeBids);

  private static final int ITEM_FIXED_BYTES = 3 * Long.BYTES + 6 * Integer.BYTES;

  private Codecs() {}

  private static byte[] encodeItem(Item item) {
    byte[] title = item.title().getBytes(UTF_8);
    byte[] description = item.description().getBytes(UTF_8);
    ByteBuffer out = ByteBuffer.allocate(ITEM_FIXED_BYTES + title.length + description.length);
    out.putLong(item.id());
    out.putInt(title.length).put(title);
    out.putInt(description.length).put(description);
    out.putLong(item.seller()).putInt(item.category()).putInt(item.region()).putInt(item.closes());
    return out.putLong(item.priceCents()).putInt(item.bids()).array();
  }

  private static Item decodeItem(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    return new Item(
        in.getLong(),
        text(in, bytes),
        text(in, bytes),
        in.getLong(),
        in.getInt(),
        in.getInt(),
        in.getInt(),
        in.getLong(),
        in.getInt());
  }

  private static String text(ByteBuffer in, byte[] bytes) {
    int length = in.getInt();
    String text = new String(bytes, in.position(), length, UTF_8);
    in.position(in.position() + length);
    return text;
  }

  private static byte[] encodeBids(List<Bid> bids) {
    ByteBuffer out = ByteBuffer.allocate(bids.size() * 2 * Long.BYTES);
    bids.forEach(bid -> out.putLong(bid.bidder()).putLong(bid.cents()));
    return out.array();
  }

  private static List<Bid> decodeBids(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    List<Bid> bids = new ArrayList<>();
    while (in.hasRemaining()) {
      bids.add(new Bid(in.getLong(), in.getLong()));
    }
    return bids;
  }
}
