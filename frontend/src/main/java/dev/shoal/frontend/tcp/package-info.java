/**
 * Serves request-reply protocols over TCP: connections, back-pressure, limits and the batching of
 * replies. It knows no protocol itself; each one implements {@link
 * dev.shoal.frontend.tcp.TcpProtocol}.
 */
@NullMarked
package dev.shoal.frontend.tcp;

import org.jspecify.annotations.NullMarked;
