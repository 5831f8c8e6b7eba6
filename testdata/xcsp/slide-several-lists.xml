<instance format="XCSP3" type="CSP">
  <!-- solutions: 14 -->
  <variables>
    <array id="x" size="[3]"> 0..2 </array>
    <array id="y" size="[2]"> 0..2 </array>
  </variables>
  <constraints>
    <slide>
      <list collect="2"> x[] </list>
      <list> y[] </list>
      <intension> eq(add(%0,%1),%2) </intension>
    </slide>
  </constraints>
</instance>
