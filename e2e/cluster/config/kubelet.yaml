apiVersion: kubelet.config.k8s.io/v1beta1
kind: KubeletConfiguration
containerRuntimeEndpoint: unix://@STATE@/containerd.sock
authentication:
  x509:
    clientCAFile: "@STATE@/cluster.crt"
clusterDNS: ["@ADDRESS@"]
clusterDomain: cluster.local
resolvConf: ""
# A Secret's new files reach pods this soon.
syncFrequency: 5s
# Under the static CPU policy this keeps one CPU for all to share.
kubeReserved:
  cpu: 100m
cpuManagerReconcilePeriod: 2s
cgroupDriver: cgroupfs
failCgroupV1: false
failSwapOn: false
oomScoreAdj: 0
volumePluginDir: /var/lib/volume-plugins
# The disk is the real machine's: however full it is, keep the pods, and images that cannot be pulled.
evictionHard:
  memory.available: 100Mi
imageGCHighThresholdPercent: 100
