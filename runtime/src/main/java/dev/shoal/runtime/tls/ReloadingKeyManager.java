package dev.shoal.runtime.tls;

import java.net.Socket;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedKeyManager;
import org.jspecify.annotations.Nullable;

/**
 * Presents the latest certificate in each handshake. Every certificate has its own alias, so a
 * renewal in the middle of a handshake cannot pair one certificate with another's key.
 */
final class ReloadingKeyManager extends X509ExtendedKeyManager {
  private static final int MAX_ALIASES = 4;

  private final ReloadingCredentials credentials;
  private final SequencedMap<String, ParsedCredentials> byAlias = new LinkedHashMap<>();

  ReloadingKeyManager(ReloadingCredentials credentials) {
    this.credentials = credentials;
  }

  @Override
  public @Nullable String chooseEngineClientAlias(
      String[] types, Principal[] issuers, SSLEngine engine) {
    return alias(types);
  }

  @Override
  public @Nullable String chooseEngineServerAlias(
      String type, Principal[] issuers, SSLEngine engine) {
    return alias(type);
  }

  @Override
  public @Nullable String chooseClientAlias(String[] types, Principal[] issuers, Socket socket) {
    return alias(types);
  }

  @Override
  public @Nullable String chooseServerAlias(String type, Principal[] issuers, Socket socket) {
    return alias(type);
  }

  @Override
  public synchronized String[] getClientAliases(String type, Principal[] issuers) {
    return byAlias.keySet().toArray(String[]::new);
  }

  @Override
  public String[] getServerAliases(String type, Principal[] issuers) {
    return getClientAliases(type, issuers);
  }

  @Override
  public synchronized X509Certificate @Nullable [] getCertificateChain(String alias) {
    ParsedCredentials parsed = byAlias.get(alias);
    return parsed == null ? null : parsed.chain().toArray(X509Certificate[]::new);
  }

  @Override
  public synchronized @Nullable PrivateKey getPrivateKey(String alias) {
    ParsedCredentials parsed = byAlias.get(alias);
    return parsed == null ? null : parsed.key();
  }

  private synchronized @Nullable String alias(String... keyTypes) {
    if (!List.of(keyTypes).contains("EC")) {
      return null;
    }
    ParsedCredentials parsed = credentials.current();
    String alias = parsed.chain().getFirst().getSerialNumber().toString();
    byAlias.putLast(alias, parsed);
    if (byAlias.size() > MAX_ALIASES) {
      byAlias.pollFirstEntry();
    }
    return alias;
  }
}
