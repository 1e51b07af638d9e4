package dev.shoal.e2e.probe;

import java.io.IOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;

/** Accepts connections on a node's port and never answers, as a hung node would. */
public final class UnresponsiveServer {
  private UnresponsiveServer() {}

  public static void main(String[] arguments) throws IOException {
    List<Socket> held = new ArrayList<>();
    try (ServerSocket listener = new ServerSocket(7400)) {
      while (held.add(listener.accept())) {
        System.out.println("called");
      }
    }
  }
}
