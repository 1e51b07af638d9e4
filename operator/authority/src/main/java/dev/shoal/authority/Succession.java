package dev.shoal.authority;

import dev.shoal.protocol.trust.Credentials;
import dev.shoal.protocol.trust.Subject;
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
public record Succession(
    Term signer, Optional<Term> heir, Optional<X509Certificate> retired, Instant since) {
  private static final String HEIR = "next-";
  private static final String RETIRED = "previous-tls.crt";
  private static final String REVISION = "revision";
  private static final String SINCE = "since";

  /** An authority, and the revision that it was made for, which is 0 for the user's. */
  public record Term(Authority authority, int revision) {}

  public static Succession start(Renewal wanted, Instant now) {
    return new Succession(wanted.newTerm(now), Optional.empty(), Optional.empty(), now);
  }

  /**
   * Takes the next step if it is due.
   *
   * @param published whether every holder has been given files that follow from this state. If not,
   *     the wait starts again
   */
  public Succession next(Renewal wanted, boolean published, Instant now) {
    if (now.isAfter(signer.authority().certificate().getNotAfter().toInstant())
        && !wanted.isMetBy(signer, now)) {
      return start(wanted, now);
    }
    if (isChanging() && now.isBefore(since.plus(wanted.overlap()))) {
      return this;
    }
    if (isChanging() && !published) {
      return new Succession(signer, heir, retired, now);
    }
    if (heir.filter(term -> wanted.isMetBy(term, now)).isPresent()) {
      return new Succession(
          heir.get(), Optional.empty(), Optional.of(signer.authority().certificate()), now);
    }
    Optional<Term> successor =
        wanted.isMetBy(signer, now) ? Optional.empty() : Optional.of(wanted.newTerm(now));
    return isChanging() || successor.isPresent()
        ? new Succession(signer, successor, Optional.empty(), now)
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
  public Credentials renew(
      Optional<Credentials> held, Authority.Holder holder, Duration lifetime, Instant now) {
    return held.filter(credentials -> willDo(credentials, holder, lifetime, now))
        .map(credentials ->
            new Credentials(credentials.chain(), credentials.key(), Pem.of(trusted())))
        .orElseGet(() -> signer.authority().issue(holder, trusted(), now, lifetime));
  }

  /** Whether the credentials trust what this state trusts, and are from its signer. */
  public boolean isFollowedBy(Credentials credentials) {
    try {
      return credentials.authorities().equals(Pem.of(trusted()))
          && signer.authority().hasSigned(Pem.certificates(credentials.chain()).getFirst());
    } catch (IllegalArgumentException damaged) {
      return false;
    }
  }

  /** As the data of a Secret. Every later release must read it. */
  public Map<String, String> files() {
    Map<String, String> files = new TreeMap<>(Map.of(SINCE, since.toString()));
    write(files, "", signer);
    heir.ifPresent(term -> write(files, HEIR, term));
    retired.ifPresent(certificate -> files.put(RETIRED, Pem.of(List.of(certificate))));
    return files;
  }

  /** Throws an {@link IllegalArgumentException} for files that {@link #files} did not write. */
  public static Succession of(Map<String, String> files) {
    try {
      return new Succession(
          read(files, ""),
          files.containsKey(HEIR + REVISION) ? Optional.of(read(files, HEIR)) : Optional.empty(),
          Optional.ofNullable(files.get(RETIRED)).map(text -> Pem.certificates(text).getFirst()),
          Instant.parse(files.getOrDefault(SINCE, "")));
    } catch (DateTimeException e) {
      throw new IllegalArgumentException(SINCE + " is not a time", e);
    }
  }

  private boolean willDo(
      Credentials credentials, Authority.Holder holder, Duration lifetime, Instant now) {
    try {
      X509Certificate certificate = Pem.certificates(credentials.chain()).getFirst();
      List<?> hosts =
          Stream.ofNullable(certificate.getSubjectAlternativeNames())
              .flatMap(Collection::stream)
              .map(List::getLast)
              .toList();
      return signer.authority().hasSigned(certificate)
          && !Renewal.isDue(certificate, now)
          && certificate
              .getNotAfter()
              .toInstant()
              .isBefore(now.plus(lifetime).plus(Authority.BACKDATING))
          && Subject.of(certificate).equals(Optional.of(holder.subject()))
          && hosts.equals(holder.hosts())
          && Credentials.belongTogether(Pem.key(credentials.key()), certificate);
    } catch (IllegalArgumentException | CertificateException damaged) {
      return false;
    }
  }

  private static void write(Map<String, String> files, String prefix, Term term) {
    files.put(prefix + Credentials.CHAIN_FILE, Pem.of(List.of(term.authority().certificate())));
    files.put(prefix + Credentials.KEY_FILE, Pem.of(term.authority().key()));
    files.put(prefix + REVISION, String.valueOf(term.revision()));
  }

  private static Term read(Map<String, String> files, String prefix) {
    return new Term(
        Authority.read(
            files.getOrDefault(prefix + Credentials.CHAIN_FILE, ""),
            files.getOrDefault(prefix + Credentials.KEY_FILE, "")),
        Integer.parseInt(files.getOrDefault(prefix + REVISION, "")));
  }
}
