package dev.shoal.authority;

import dev.shoal.runtime.tls.CertificateSubject;
import dev.shoal.runtime.tls.PemCredentials;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * The state of replacing one certificate authority with another: the authorities that are trusted,
 * and the one that signs.
 *
 * <p>New files take up to one overlap period to reach every pod. So a new authority is trusted for
 * one overlap before it signs, and the old one for one overlap after it has stopped. Any two pods
 * whose files are at most one overlap apart then accept each other.
 *
 * @param signer the authority that signs certificates now
 * @param successor the authority that is already trusted and will sign next
 * @param retired the previous signer, while it is still trusted
 * @param since when the last step of the rotation was taken
 */
public record AuthorityRotation(
    RevisedAuthority signer,
    Optional<RevisedAuthority> successor,
    Optional<X509Certificate> retired,
    Instant since) {
  private static final String SUCCESSOR_PREFIX = "next-";
  private static final String RETIRED_FILE = "previous-tls.crt";
  private static final String REVISION = "revision";
  private static final String SINCE = "since";

  /** An authority, and the revision that it was made for, which is 0 for the user's. */
  public record RevisedAuthority(CertificateAuthority authority, int revision) {}

  public static AuthorityRotation start(RenewalPolicy policy, Instant now) {
    return new AuthorityRotation(policy.newAuthority(now), Optional.empty(), Optional.empty(), now);
  }

  /**
   * Takes the next step of the rotation if it is due.
   *
   * @param published whether every subject has been given files that follow from this state. If
   *     not, the overlap starts again
   */
  public AuthorityRotation next(RenewalPolicy policy, boolean published, Instant now) {
    if (now.isAfter(signer.authority().certificate().getNotAfter().toInstant())
        && !policy.isMetBy(signer, now)) {
      return start(policy, now);
    }
    if (isChanging() && now.isBefore(since.plus(policy.overlap()))) {
      return this;
    }
    if (isChanging() && !published) {
      return new AuthorityRotation(signer, successor, retired, now);
    }
    if (successor.filter(revised -> policy.isMetBy(revised, now)).isPresent()) {
      return new AuthorityRotation(
          successor.get(), Optional.empty(), Optional.of(signer.authority().certificate()), now);
    }
    Optional<RevisedAuthority> upcoming =
        policy.isMetBy(signer, now) ? Optional.empty() : Optional.of(policy.newAuthority(now));
    return isChanging() || upcoming.isPresent()
        ? new AuthorityRotation(signer, upcoming, Optional.empty(), now)
        : this;
  }

  public boolean isChanging() {
    return successor.isPresent() || retired.isPresent();
  }

  public List<X509Certificate> trusted() {
    return Stream.of(
            Optional.of(signer.authority().certificate()),
            successor.map(revised -> revised.authority().certificate()),
            retired)
        .flatMap(Optional::stream)
        .toList();
  }

  /**
   * Returns the credentials that a subject should have now. The key and certificate that it has are
   * kept while they are still good, and only the trusted authorities are brought up to date.
   */
  public PemCredentials renew(
      Optional<PemCredentials> held,
      CertificateAuthority.Identity identity,
      Duration lifetime,
      Instant now) {
    return held.filter(credentials -> isStillGood(credentials, identity, lifetime, now))
        .map(credentials ->
            new PemCredentials(credentials.chain(), credentials.key(), PemCodec.of(trusted())))
        .orElseGet(() -> signer.authority().issue(identity, trusted(), now, lifetime));
  }

  /**
   * Whether the credentials trust exactly the authorities of this state, and were issued by its
   * signer.
   */
  public boolean isFollowedBy(PemCredentials credentials) {
    try {
      return credentials.authorities().equals(PemCodec.of(trusted()))
          && signer.authority().hasSigned(PemCodec.certificates(credentials.chain()).getFirst());
    } catch (IllegalArgumentException damaged) {
      return false;
    }
  }

  /**
   * Returns this state as the data of a Secret. It is a stored format that every later release must
   * read.
   */
  public Map<String, String> files() {
    Map<String, String> files = new TreeMap<>(Map.of(SINCE, since.toString()));
    write(files, "", signer);
    successor.ifPresent(revised -> write(files, SUCCESSOR_PREFIX, revised));
    retired.ifPresent(certificate -> files.put(RETIRED_FILE, PemCodec.of(List.of(certificate))));
    return files;
  }

  /** Throws an {@link IllegalArgumentException} for files that {@link #files} did not write. */
  public static AuthorityRotation of(Map<String, String> files) {
    try {
      return new AuthorityRotation(
          read(files, ""),
          files.containsKey(SUCCESSOR_PREFIX + REVISION)
              ? Optional.of(read(files, SUCCESSOR_PREFIX))
              : Optional.empty(),
          Optional.ofNullable(files.get(RETIRED_FILE))
              .map(text -> PemCodec.certificates(text).getFirst()),
          Instant.parse(files.getOrDefault(SINCE, "")));
    } catch (DateTimeException e) {
      throw new IllegalArgumentException(SINCE + " is not a time", e);
    }
  }

  private boolean isStillGood(
      PemCredentials credentials,
      CertificateAuthority.Identity identity,
      Duration lifetime,
      Instant now) {
    try {
      X509Certificate certificate = PemCodec.certificates(credentials.chain()).getFirst();
      List<?> hosts =
          Stream.ofNullable(certificate.getSubjectAlternativeNames())
              .flatMap(Collection::stream)
              .map(List::getLast)
              .toList();
      return signer.authority().hasSigned(certificate)
          && !RenewalPolicy.isDue(certificate, now)
          && certificate
              .getNotAfter()
              .toInstant()
              .isBefore(now.plus(lifetime).plus(CertificateAuthority.BACKDATING))
          && CertificateSubject.of(certificate).equals(Optional.of(identity.subject()))
          && hosts.equals(identity.hosts())
          && PemCredentials.belongTogether(PemCodec.key(credentials.key()), certificate);
    } catch (IllegalArgumentException | CertificateException damaged) {
      return false;
    }
  }

  private static void write(Map<String, String> files, String prefix, RevisedAuthority revised) {
    files.put(
        prefix + PemCredentials.CHAIN_FILE,
        PemCodec.of(List.of(revised.authority().certificate())));
    files.put(prefix + PemCredentials.KEY_FILE, PemCodec.of(revised.authority().key()));
    files.put(prefix + REVISION, String.valueOf(revised.revision()));
  }

  private static RevisedAuthority read(Map<String, String> files, String prefix) {
    return new RevisedAuthority(
        CertificateAuthority.read(
            files.getOrDefault(prefix + PemCredentials.CHAIN_FILE, ""),
            files.getOrDefault(prefix + PemCredentials.KEY_FILE, "")),
        Integer.parseInt(files.getOrDefault(prefix + REVISION, "")));
  }
}
