# Generated from the types in crds/ by `make generate`.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: cacheplans.cache.shoal.dev
spec:
  group: cache.shoal.dev
  names:
    kind: CachePlan
    categories:
    - shoal
    plural: cacheplans
    singular: cacheplan
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .spec.cluster
      name: Cluster
      priority: 0
      type: string
    - jsonPath: .status.phase
      name: Phase
      priority: 0
      type: string
    - jsonPath: .status.reason
      name: Reason
      priority: 0
      type: string
    - jsonPath: .status.before.reads.localPercent
      name: Before%
      priority: 0
      type: integer
    - jsonPath: .status.predicted.reads.localPercent
      name: Predicted%
      priority: 0
      type: integer
    - jsonPath: .status.measured.reads.localPercent
      name: Measured%
      priority: 0
      type: integer
    - jsonPath: .status.bytesToMove
      name: Bytes
      priority: 0
      type: integer
    - jsonPath: .metadata.creationTimestamp
      name: Age
      priority: 0
      type: date
    name: v1alpha1
    schema:
      openAPIV3Schema:
        properties:
          spec:
            description: Which plan this is, and whether it is approved.
            properties:
              approved:
                description: 'Set it to true to roll the plan out, where the CacheCluster has planning.approval: Manual.'
                type: boolean
              cluster:
                description: The name of the CacheCluster.
                maxLength: 52
                type: string
                x-kubernetes-validations:
                - message: 'cannot be changed: only spec.approved can'
                  rule: self == oldSelf
              number:
                description: The plan's number, counted from 1 within its CacheCluster.
                maximum: 2.147483647E9
                minimum: 1.0
                type: integer
                x-kubernetes-validations:
                - message: 'cannot be changed: only spec.approved can'
                  rule: self == oldSelf
            required:
            - cluster
            - number
            type: object
          status:
            description: What the analyzer proposed, and what became of it.
            properties:
              before:
                description: Measured in the window that the plan was made from.
                properties:
                  cost:
                    description: The cost per read, which plans minimise.
                    type: number
                  load:
                    description: The reads of the busiest node over the mean.
                    type: number
                  reads:
                    description: Where reads are answered.
                    properties:
                      localPercent:
                        description: Reads answered by the node that was asked.
                        type: integer
                      missPercent:
                        description: Reads that no node could answer.
                        type: integer
                      remotePercent:
                        description: Reads answered by another node.
                        type: integer
                    type: object
                type: object
              bytesToMove:
                description: The size of the objects that the plan places on nodes that lack them.
                type: integer
              coveragePercent:
                description: The share of the latest reads that the plan has a route for. Absent if it was not measured, as in a roll-back.
                type: integer
              extraCopyPrice:
                description: The same for each copy beyond the first that a write must reach.
                type: number
              measured:
                description: Measured once the plan had settled.
                properties:
                  cost:
                    description: The cost per read, which plans minimise.
                    type: number
                  load:
                    description: The reads of the busiest node over the mean.
                    type: number
                  reads:
                    description: Where reads are answered.
                    properties:
                      localPercent:
                        description: Reads answered by the node that was asked.
                        type: integer
                      missPercent:
                        description: Reads that no node could answer.
                        type: integer
                      remotePercent:
                        description: Reads answered by another node.
                        type: integer
                    type: object
                type: object
              message:
                description: Why the plan was made, in a sentence.
                type: string
              missPrice:
                description: What a miss was taken to cost, in reads from another node.
                type: number
              objectsToMove:
                description: How many such objects there are.
                type: integer
              phase:
                description: Proposed (waiting for approval), RollingOut, Applied, Superseded, RolledBack or Failed.
                type: string
              placements:
                description: How many objects the plan places.
                type: integer
              predicted:
                description: What the planner expects.
                properties:
                  cost:
                    description: The cost per read, which plans minimise.
                    type: number
                  load:
                    description: The reads of the busiest node over the mean.
                    type: number
                  reads:
                    description: Where reads are answered.
                    properties:
                      localPercent:
                        description: Reads answered by the node that was asked.
                        type: integer
                      missPercent:
                        description: Reads that no node could answer.
                        type: integer
                      remotePercent:
                        description: Reads answered by another node.
                        type: integer
                    type: object
                type: object
              reason:
                description: Why the plan was made, in one word.
                type: string
              routes:
                description: How many request types the plan routes.
                type: integer
              strategy:
                description: The strategy that made it.
                type: string
            type: object
        required:
        - spec
        type: object
        description: 'One plan for a CacheCluster: why it was made, what it should gain, and what it gained. The operator creates and removes these.'
    served: true
    storage: true
    subresources:
      status: {}
