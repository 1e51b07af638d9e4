package dev.shoal.hibernate;

import dev.shoal.client.DatabaseConnections;
import dev.shoal.client.Safeguard;
import dev.shoal.client.Shoal;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Optional;
import org.hibernate.engine.jdbc.connections.internal.UserSuppliedConnectionProviderImpl;
import org.hibernate.engine.jdbc.connections.spi.ConnectionProvider;
import org.hibernate.service.ServiceRegistry;

/** Makes the {@link Safeguard} that the settings ask for, with Hibernate's own connections. */
record SafeguardSettings(SettingsParser parser, ServiceRegistry services) {
  Safeguard build() {
    return switch (kind().orElse(Safeguard.Kind.LEASES)) {
      case LEASES -> Safeguard.leases();
      case EXPIRY -> Safeguard.expiry();
      case DATABASE -> gate();
    };
  }

  /** A client that the application made has its safeguard already, so the setting must agree. */
  void requireSameAs(Shoal client) {
    if (kind().filter(kind -> kind != client.safeguard().kind()).isPresent()) {
      throw new IllegalArgumentException(
          "%s is '%s', but the client in %s was made with another. Set it where the client is made"
              .formatted(
                  ShoalRegionFactory.SAFEGUARD,
                  parser.text(ShoalRegionFactory.SAFEGUARD),
                  ShoalRegionFactory.CLIENT));
    }
  }

  private Optional<Safeguard.Kind> kind() {
    return parser.choice(ShoalRegionFactory.SAFEGUARD, Safeguard.Kind.class);
  }

  private Safeguard gate() {
    ConnectionProvider provider = services.getService(ConnectionProvider.class);
    if (provider == null || provider instanceof UserSuppliedConnectionProviderImpl) {
      throw new IllegalArgumentException(
          "%s=database needs one database that Hibernate itself connects to. Otherwise give it a client of your own, in %s"
              .formatted(ShoalRegionFactory.SAFEGUARD, ShoalRegionFactory.CLIENT));
    }
    Safeguard gate =
        Safeguard.database(
            new DatabaseConnections() {
              @Override
              public Connection open() throws SQLException {
                return provider.getConnection();
              }

              @Override
              public void close(Connection connection) throws SQLException {
                provider.closeConnection(connection);
              }
            });
    String name = parser.text(ShoalRegionFactory.GATE_NAME);
    gate = name.isEmpty() ? gate : gate.withGateName(name);
    gate = parser.duration(ShoalRegionFactory.GATE_MAX_STALL).map(gate::withMaxStall).orElse(gate);
    return parser.isOn(ShoalRegionFactory.GATE_CREATE_TABLE) ? gate.creatingTable() : gate;
  }
}
