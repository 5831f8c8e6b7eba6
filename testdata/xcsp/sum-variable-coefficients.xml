<instance format="XCSP3" type="CSP">
  <!-- solutions: 44 -->
  <variables>
    <array id="x" size="[2]"> -1..2 </array>
    <array id="c" size="[2]"> -1..1 </array>
  </variables>
  <constraints>
    <sum>
      <list> x[] </list>
      <coeffs> c[] </coeffs>
      <condition> (in,1..2) </condition>
    </sum>
  </constraints>
</instance>
