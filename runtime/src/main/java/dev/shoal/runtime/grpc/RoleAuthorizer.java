package dev.shoal.runtime.grpc;

import static java.util.Objects.requireNonNull;

import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.fleet.v1.AnalyzerGrpc;
import dev.shoal.fleet.v1.KeyListingGrpc;
import dev.shoal.fleet.v1.NodeControlGrpc;
import dev.shoal.fleet.v1.PeerGrpc;
import dev.shoal.fleet.v1.PlanSourceGrpc;
import dev.shoal.local.v1.SharedMemoryGrpc;
import dev.shoal.runtime.tls.CertificateRole;
import dev.shoal.runtime.tls.CertificateSubject;
import io.grpc.Attributes;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.ServerTransportFilter;
import io.grpc.Status;
import java.security.cert.X509Certificate;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;

/**
 * Allows or denies each gRPC call by the role in the caller's certificate. The role is read once,
 * when the connection opens.
 */
final class RoleAuthorizer extends ServerTransportFilter implements ServerInterceptor {
  private static final Attributes.Key<CertificateRole> ROLE = Attributes.Key.create("role");

  private static final Set<CertificateRole> ALL = EnumSet.allOf(CertificateRole.class);

  /**
   * The roles that may call each method or service. A method's entry overrides its service's. Only
   * fleet control may call what is not listed.
   */
  private static final Map<String, Set<CertificateRole>> ALLOWED =
      Map.ofEntries(
          Map.entry(CacheGrpc.SERVICE_NAME, ALL),
          Map.entry(SharedMemoryGrpc.SERVICE_NAME, ALL),
          Map.entry(PlanSourceGrpc.SERVICE_NAME, ALL),
          Map.entry(NodeControlGrpc.getWatchRoutingMethod().getFullMethodName(), ALL),
          Map.entry(NodeControlGrpc.getGetStatusMethod().getFullMethodName(), ALL),
          Map.entry(
              NodeControlGrpc.getProbeKeysMethod().getFullMethodName(),
              EnumSet.of(CertificateRole.ANALYZER)),
          Map.entry("grpc.health.v1.Health", ALL),
          Map.entry("grpc.reflection.v1.ServerReflection", ALL),
          Map.entry(PeerGrpc.SERVICE_NAME, EnumSet.of(CertificateRole.NODE)),
          Map.entry(
              PeerGrpc.getSendAsAttachedMethod().getFullMethodName(),
              EnumSet.of(CertificateRole.ATTACHED)),
          Map.entry(KeyListingGrpc.SERVICE_NAME, EnumSet.of(CertificateRole.NODE)),
          // An analyzer replica forwards calls to the leading replica.
          Map.entry(
              AnalyzerGrpc.getReportMethod().getFullMethodName(),
              EnumSet.of(CertificateRole.NODE, CertificateRole.ATTACHED, CertificateRole.ANALYZER)),
          Map.entry(
              AnalyzerGrpc.SERVICE_NAME,
              EnumSet.of(CertificateRole.CONTROL, CertificateRole.ANALYZER)));

  /**
   * Records the connection's role. A caller in the same pod presents no certificate, and gets the
   * client role.
   */
  @Override
  public Attributes transportReady(Attributes transport) {
    SSLSession session = transport.get(io.grpc.Grpc.TRANSPORT_ATTR_SSL_SESSION);
    return transport.toBuilder()
        .set(ROLE, session == null ? CertificateRole.CLIENT : roleIn(session))
        .build();
  }

  @Override
  public <Q, A> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
    MethodDescriptor<Q, A> method = call.getMethodDescriptor();
    CertificateRole role = requireNonNull(call.getAttributes().get(ROLE));
    if (allows(role, method)) {
      return next.startCall(call, headers);
    }
    call.close(
        Status.PERMISSION_DENIED.withDescription(
            "the role %s may not call %s".formatted(role.word(), method.getFullMethodName())),
        new Metadata());
    return new ServerCall.Listener<>() {};
  }

  static boolean allows(CertificateRole role, MethodDescriptor<?, ?> method) {
    return allowed(method).contains(role);
  }

  private static Set<CertificateRole> allowed(MethodDescriptor<?, ?> method) {
    Set<CertificateRole> roles = ALLOWED.get(method.getFullMethodName());
    return roles != null
        ? roles
        : ALLOWED.getOrDefault(method.getServiceName(), Set.of(CertificateRole.CONTROL));
  }

  static CertificateRole roleIn(SSLSession session) {
    try {
      return CertificateSubject.of((X509Certificate) session.getPeerCertificates()[0])
          .orElseThrow()
          .role();
    } catch (SSLPeerUnverifiedException e) {
      throw new IllegalStateException("a handshake ended with no certificate", e);
    }
  }
}
