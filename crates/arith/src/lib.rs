//! Linear integer arithmetic with explanations. Internal to tinamou.
