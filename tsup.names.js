// The names of properties that the ES module build shortens. A user's minifier cannot do that, because
// it cannot know that they are internal. It makes a bundle about 4% smaller.
//
// A name may be listed only if no user, no other library and no other copy of emitloop reads or writes
// a property of that name. test/package/internal-names.test.ts checks the list. A name that is missing
// costs only its bytes.

export const internalNames = `
  adapter addStep addTimer allowsStart answer attach attempt awaitAttached awaitReturn backlog
  caller canContinue canPauseSource canStart cancelSource catchUp causes collection contextOf
  control count countFull countsReadItems current dataHighWaterMark defaultThrowOn delayReady
  depth describe detach drain driver dropInner emitsClose endEvent endedBy endsItself enqueue
  epoch epochAt errorFor exit expectCleanup flush fullQueues generator guard handOver hasClosed
  hasEndedPaused hasOutput hasPaused hasPriorities hasRoom hasStopped high inner interrupt
  isAwaited isBroken isBuiltIn isDrained isExhausted isFailing isFilling isFinished isGathering
  isInMemory isInner isInterruptible isLive isOrdered isReleased isSet isSync isTruncated
  isWaiting isWatched joined lastEpoch lastRange listenerFor listeners low mayEmitClose
  mayStillFail names nesting newRef newer newest nextEpoch nextSlice older onAbort onArrival
  onCallsSettled onClose onCloseAfterInners onClosing onEnd onFirstRead onItem onLeave onLevel
  onRelease onSettle onStart onStopWaiting onTruncate outcome over own ownInner pack
  pausesByDefault peek pendingCalls plan poll promise pushUnbounded put readAt received refs
  rejectReady release request resumers runWorker runsNoCallbacks scope setNesting setPaused
  shouldYield startRead state stopWaiting store subscriptions supply takePayload task teardown
  throwsByDefault timeSlice track tracksTruncation unpack useTimeSlice waitAfter wake
  wakesInContext wasCalled watch watchEnding watchers whenReady willClose wouldBeNext
`
  .trim()
  .split(/\s+/);
