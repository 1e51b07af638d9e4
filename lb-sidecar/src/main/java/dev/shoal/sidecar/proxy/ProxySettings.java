package dev.shoal.sidecar.proxy;

import dev.shoal.sidecar.routing.RequestClassifier;
import java.time.Duration;

/**
 * How the proxy treats requests.
 *
 * @param responseTimeout how long an upstream that has the whole request may take to begin its
 *     answer
 */
public record ProxySettings(
    RequestClassifier classifier, Duration responseTimeout, boolean accessLog) {}
