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
 * The authorities that are trusted, and the one that signs. A new one is trusted for one overlap
 * before it signs, and the old one for one overlap after. So any two holders whose files are at
 * most one overlap apart accept each other.
 *
 * @param since when the last of those steps was taken
 */
public record AuthorityRotation(
    Term signer, Optional<Term> heir, Optional<X509Certificate> retired, Instant since) {
  private static final String HEIR = "next-";
  private static final String RETIRED = "previous-tls.crt";
  private static final String REVISION = "revision";
  private static final String SINCE = "since";

  /** An authority, and the revision that it was made for, which is 0 for the user's. */
  public record Term(CertificateAuthority authority, int revision) {}

  public static AuthorityRotation start(RenewalPolicy wanted, Instant now) {
    return new AuthorityRotation(wanted.newTerm(now), Optional.empty(), Optional.empty(), now);
  }

  /**
   * Takes the next step if it is due.
   *
   * @param published whether every holder has been given files that follow from this state. If not,
   *     the wait starts again
   */
  public AuthorityRotation next(RenewalPolicy wanted, boolean published, Instant now) {
    if (now.isAfter(signer.authority().certificate().getNotAfter().toInstant())
        && !wanted.isMetBy(signer, now)) {
      return start(wanted, now);
    }
    if (isChanging() && now.isBefore(since.plus(wanted.overlap()))) {
      return this;
    }
    if (isChanging() && !published) {
      return new AuthorityRotation(signer, heir, retired, now);
    }
    if (heir.filter(term -> wanted.isMetBy(term, now)).isPresent()) {
      return new AuthorityRotation(
          heir.get(), Optional.empty(), Optional.of(signer.authority().certificate()), now);
    }
    Optional<Term> successor =
        wanted.isMetBy(signer, now) ? Optional.empty() : Optional.of(wanted.newTerm(now));
    return isChanging() || successor.isPresent()
        ? new AuthorityRotation(signer, successor, Optional.empty(), now)
        : this;
  }

  public boolean isChanging() {
    return heir.isPresent() || retired.isPresent();
  }

  public List<X509Certificate> trusted() {
    return Stream.of(
            Optional.of(signer.authority().certificate()),
            heir.map(term -> term.authority().certificate()),
            retired)
        .flatMap(Optional::stream)
        .toList();
  }

  /** The holder's credentials as they should be now. They are the same ones while those will do. */
  public PemCredentials renew(
      Optional<PemCredentials> held,
      CertificateAuthority.Holder holder,
      Duration lifetime,
      Instant now) {
    return held.filter(credentials -> willDo(credentials, holder, lifetime, now))
        .map(credentials ->
            new PemCredentials(credentials.chain(), credentials.key(), PemCodec.of(trusted())))
        .orElseGet(() -> signer.authority().issue(holder, trusted(), now, lifetime));
  }

  /** Whether the credentials trust what this state trusts, and are from its signer. */
  public boolean isFollowedBy(PemCredentials credentials) {
    try {
      return credentials.authorities().equals(PemCodec.of(trusted()))
          && signer.authority().hasSigned(PemCodec.certificates(credentials.chain()).getFirst());
    } catch (IllegalArgumentException damaged) {
      return false;
    }
  }

  /** As the data of a Secret. Every later release must read it. */
  public Map<String, String> files() {
    Map<String, String> files = new TreeMap<>(Map.of(SINCE, since.toString()));
    write(files, "", signer);
    heir.ifPresent(term -> write(files, HEIR, term));
    retired.ifPresent(certificate -> files.put(RETIRED, PemCodec.of(List.of(certificate))));
    return files;
  }

  /** Throws an {@link IllegalArgumentException} for files that {@link #files} did not write. */
  public static AuthorityRotation of(Map<String, String> files) {
    try {
      return new AuthorityRotation(
          read(files, ""),
          files.containsKey(HEIR + REVISION) ? Optional.of(read(files, HEIR)) : Optional.empty(),
          Optional.ofNullable(files.get(RETIRED))
              .map(text -> PemCodec.certificates(text).getFirst()),
          Instant.parse(files.getOrDefault(SINCE, "")));
    } catch (DateTimeException e) {
      throw new IllegalArgumentException(SINCE + " is not a time", e);
    }
  }

  private boolean willDo(
      PemCredentials credentials,
      CertificateAuthority.Holder holder,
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
          && CertificateSubject.of(certificate).equals(Optional.of(holder.subject()))
          && hosts.equals(holder.hosts())
          && PemCredentials.belongTogether(PemCodec.key(credentials.key()), certificate);
    } catch (IllegalArgumentException | CertificateException damaged) {
      return false;
    }
  }

  private static void write(Map<String, String> files, String prefix, Term term) {
    files.put(
        prefix + PemCredentials.CHAIN_FILE, PemCodec.of(List.of(term.authority().certificate())));
    files.put(prefix + PemCredentials.KEY_FILE, PemCodec.of(term.authority().key()));
    files.put(prefix + REVISION, String.valueOf(term.revision()));
  }

  private static Term read(Map<String, String> files, String prefix) {
    return new Term(
        CertificateAuthority.read(
            files.getOrDefault(prefix + PemCredentials.CHAIN_FILE, ""),
            files.getOrDefault(prefix + PemCredentials.KEY_FILE, "")),
        Integer.parseInt(files.getOrDefault(prefix + REVISION, "")));
  }
}
