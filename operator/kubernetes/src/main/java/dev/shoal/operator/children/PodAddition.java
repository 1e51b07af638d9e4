package dev.shoal.operator.children;

import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeMount;
import java.util.List;

/**
 * What the webhook adds to a user's pod.
 *
 * @param ports the ports that the sidecar takes in the pod, including those that it does not
 *     declare
 * @param mounts what each of the pod's own containers gets
 */
public record PodAddition(
    Container sidecar, List<Integer> ports, List<Volume> volumes, List<VolumeMount> mounts) {}
