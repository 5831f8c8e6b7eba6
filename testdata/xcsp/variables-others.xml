<instance format="XCSP3" type="CSP">
  <!-- solutions: 4 -->
  <variables>
    <array id="x" size="[4]">
      <domain for="x[1..2]"> 0 1 </domain>
      <domain for="others"> -1 1..2 </domain>
    </array>
    <var id="a"> 1 3 </var>
    <var id="b" as="a"/>
  </variables>
  <constraints>
    <allDifferent> x[] </allDifferent>
    <intension> lt(a,b) </intension>
  </constraints>
</instance>
